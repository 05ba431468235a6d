let turn: Promise<void> | undefined;

/**
 * Resolves once this pass of the event loop has read its sockets, for all who asked during it. Calls that go on
 * together find their code still in the processor's cache, which the system calls between them would have emptied.
 */
export function nextTurn(): Promise<void> {
  turn ??= new Promise((resolve) => {
    setImmediate(() => {
      turn = undefined;
      resolve();
    });
  });
  return turn;
}
