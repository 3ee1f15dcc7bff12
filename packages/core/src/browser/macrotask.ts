const waiting: (() => void)[] = [];
let channel: MessageChannel | undefined;

/** A message, since a timer waits 4 ms once it is nested, and a second in a hidden tab. */
export function macrotask(): Promise<void> {
  if (!channel) (channel = new MessageChannel()).port1.onmessage = () => waiting.shift()?.();
  channel.port2.postMessage(undefined);
  return new Promise((resolve) => waiting.push(resolve));
}
