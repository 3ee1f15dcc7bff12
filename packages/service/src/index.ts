export { fetchEdf } from './client/fetch-edf.js';
export { edfResponse } from './server/edf-response.js';
export type { SendOptions } from './server/options.js';
export { sendEdf } from './server/send-edf.js';
