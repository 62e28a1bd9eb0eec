/** The most UTF-16 units in a template or a key. */
export const MAX_LENGTH = 65536;

/** The most placeholders in a dynamic schema or a format. */
export const MAX_PLACEHOLDERS = 1000;

/** The most placeholders in a template that the compiler checks. */
export const MAX_CHECKED_PLACEHOLDERS = 100;
