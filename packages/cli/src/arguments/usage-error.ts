/** A mistake in how the command was called, rather than in the query or the data. */
export class UsageError extends Error {}
