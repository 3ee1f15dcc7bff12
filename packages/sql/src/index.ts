export { sql, sqlWithFiles, type SqlOptions } from './sql.js';
export { withoutCredentials } from './syntax/errors.js';
