/** The configuration, or a secret that it names, cannot be used. The message says what to mend, and holds no secret. */
export class ConfigError extends Error {}
