/** Node does not count V8's compiling as a reason to stay alive, and would end a thread that only waits for that. */
export async function stayingAlive<T>(work: T | Promise<T>): Promise<T> {
  const timer = setInterval(() => {}, 60_000);
  try {
    return await work;
  } finally {
    clearInterval(timer);
  }
}
