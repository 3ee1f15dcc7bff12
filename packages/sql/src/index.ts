export { sql, sqlWithFiles, type SqlOptions } from './sql.js';
