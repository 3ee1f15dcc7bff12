export type RemoteOptions = object;

export const REMOTE_OPTION_NAMES: readonly string[] = [];
