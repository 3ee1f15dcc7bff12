import { DefaultDeserializer, serialize } from 'node:v8';

// Smaller arrays cost less to copy to a thread than to share.
const LEAST_SHARED_BYTES = 4096;

type View = NodeJS.TypedArray;
type ViewType = new (buffer: ArrayBufferLike) => View;

// Node documents the method, but its types lack it.
const Deserializer = DefaultDeserializer as new (
  bytes: Uint8Array,
) => DefaultDeserializer & { _readHostObject(): View };

/** Node's own gives views into the message, which would keep all of it alive and go whole to a thread. */
class CopyingDeserializer extends Deserializer {
  isForThreads = false;

  override _readHostObject(): View {
    const view = super._readHostObject();
    const isShared = this.isForThreads && view.byteLength >= LEAST_SHARED_BYTES;
    const buffer = new (isShared ? SharedArrayBuffer : ArrayBuffer)(view.byteLength);
    new Uint8Array(buffer).set(new Uint8Array(view.buffer, view.byteOffset, view.byteLength));
    const Type = (Buffer.isBuffer(view) ? Uint8Array : view.constructor) as ViewType;
    return new Type(buffer);
  }
}

/** V8's structured clone, which holds all that a thread can be sent, and no code. */
export function encode(value: unknown): Buffer {
  return serialize(value);
}

export function decode<Value>(bytes: Uint8Array, { isForThreads = false } = {}): Value {
  const deserializer = new CopyingDeserializer(bytes);
  deserializer.isForThreads = isForThreads;
  deserializer.readHeader();
  return deserializer.readValue() as Value;
}
