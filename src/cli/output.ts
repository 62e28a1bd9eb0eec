/** Resolves once the text is written, or to `false` if its reader has gone, as `head` does. */
export function writeTo(stream: NodeJS.WriteStream, text: string): Promise<boolean> {
  return new Promise((resolve, reject) => {
    const onError = (error: NodeJS.ErrnoException): void =>
      error.code === "EPIPE" ? resolve(false) : reject(error);
    stream.once("error", onError);
    stream.write(text, (error) => {
      if (error) return onError(error);
      stream.off("error", onError);
      resolve(true);
    });
  });
}
