/** Resolves once the text is written, or its reader has gone, as `head` does. */
export function write(stream: NodeJS.WriteStream, text: string): Promise<void> {
  return new Promise((resolve, reject) => {
    const onError = (error: NodeJS.ErrnoException): void =>
      error.code === "EPIPE" ? resolve() : reject(error);
    stream.once("error", onError);
    stream.write(text, (error) => {
      if (error) return onError(error);
      stream.off("error", onError);
      resolve();
    });
  });
}
