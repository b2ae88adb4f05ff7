// Sends a file in pieces, because Jupyter's websocket drops a message over 10 MB without a word.

const PIECE_BYTES = 4 * 2 ** 20;

/** Calls `action(name, offset, size, piece)` in Python for each piece. `panel` shows progress and refusals. */
async function upload(file, action, source, channel, panel) {
  const limit = Number(source.dataset.limit);
  const megabytes = (bytes) => `${Math.ceil(bytes / 1e6).toLocaleString("en")} MB`;
  if (file.size > limit) {
    return panel.showProblem(
      `${file.name} has ${megabytes(file.size)}, and an upload may have ${megabytes(limit)}. ` +
        "Read it with cosviz.load in a notebook, or with cosviz prune.", source);
  }
  let offset = 0;
  do {
    let piece;
    try {
      piece = await file.slice(offset, offset + PIECE_BYTES).arrayBuffer();
    } catch (error) {
      return panel.showProblem(`${file.name} could not be opened: ${error.message}`, source);
    }
    const answered = channel.ask(action, [file.name, offset, file.size], { source, buffers: [piece] });
    panel.showProgress({ task: `Sending ${file.name}`, fraction: offset / (file.size || 1) });
    if ((await answered).problem) return;
    offset += PIECE_BYTES;
  } while (offset < file.size);
}
