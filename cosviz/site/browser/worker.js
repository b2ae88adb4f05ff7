// Runs the page's Python off the main thread. The first message says what to load; the others are the panels' requests.

const LIBRARY = "/cosviz/";
const fetchedAhead = new Map();
let started, later, nextStep;

async function bytesOf(url) {
  const response = await fetch(url);
  if (!response.ok) throw new Error(`${response.url} answered ${response.status}`);
  return new Uint8Array(await response.arrayBuffer());
}

async function unzipped(url) {
  const stream = new Blob([await bytesOf(url)]).stream().pipeThrough(new DecompressionStream("gzip"));
  return new Uint8Array(await new Response(stream).arrayBuffer());
}

function fetchAhead(urls) {
  return Promise.allSettled(urls.map(async (url) => fetchedAhead.set(url, await bytesOf(url))));
}

/** For Python, which cannot wait for a promise in the middle of an import. */
function bytesAtOnce(url) {
  if (fetchedAhead.has(url)) return fetchedAhead.get(url);
  const request = new XMLHttpRequest();
  request.open("GET", url, false);
  request.responseType = "arraybuffer";
  request.send();
  if (request.status !== 200) throw new Error(`${url} answered ${request.status}`);
  return new Uint8Array(request.response);
}

function folderFor(FS, name) { FS.mkdirTree(LIBRARY + name.slice(0, name.lastIndexOf("/") + 1)); }

/** Writes the files of an archive, as runtime.py makes it. */
function unpack(FS, archive) {
  let offset = archive.indexOf(10) + 1;
  for (const [name, size] of JSON.parse(new TextDecoder().decode(archive.subarray(0, offset)))) {
    folderFor(FS, name);
    FS.writeFile(LIBRARY + name, archive.subarray(offset, (offset += size)), { canOwn: true });
  }
}

/** A file that is fetched when it is first opened. If that fails, the next try fetches again. */
function fileOnDemand(FS, name, url) {
  folderFor(FS, name);
  FS.writeFile(LIBRARY + name, "");
  const { node } = FS.lookupPath(LIBRARY + name);
  const open = () => {
    if (node.usedBytes) return;
    try {
      node.contents = bytesAtOnce(url);
    } catch {
      throw new FS.ErrnoError(38); // ENETDOWN
    }
    node.usedBytes = node.contents.length;
  };
  node.stream_ops = { ...node.stream_ops, open };
}

async function start({ pyodide: indexURL, standardLibrary, archives, onDemand, first, files, page }) {
  const [library, ...contents] = [standardLibrary, ...archives].map(unzipped);
  const own = Object.entries(files).map(async ([name, url]) => [`notebooks/${name}`, await bytesOf(new URL(`../${url}`, location))]);
  const arrived = Promise.all([Promise.all(contents), Promise.all(own), fetchAhead(first)]);
  const [{ loadPyodide }, zip] = await Promise.all([import(`${indexURL}pyodide.mjs`), library]);
  const stdLibURL = URL.createObjectURL(new Blob([zip]));
  const env = { PYTHONPATH: LIBRARY, PYTHONOPTIMIZE: "2" };
  const [pyodide, [unpacked, ownFiles]] = await Promise.all([loadPyodide({ indexURL, stdLibURL, env }), arrived]);
  URL.revokeObjectURL(stdLibURL);
  for (const archive of unpacked) unpack(pyodide.FS, archive);
  folderFor(pyodide.FS, "notebooks/");
  for (const [name, content] of ownFiles) {
    folderFor(pyodide.FS, name);
    pyodide.FS.writeFile(LIBRARY + name, content);
  }
  for (const [name, url] of Object.entries(onDemand)) fileOnDemand(pyodide.FS, name, url);
  pyodide.runPython("import sys; sys.path_importer_cache.clear()");
  const send = (panel, json) => postMessage({ panel, json });
  return pyodide.pyimport("cosviz.site.in_browser").Page(page, send, (archive) => unpack(pyodide.FS, archive));
}

const report = (error) => postMessage({ failure: String(error.message ?? error) });

/** A timer between the steps lets requests come first. */
function doChores(page) {
  clearTimeout(nextStep);
  nextStep = setTimeout(() => page.work() && doChores(page));
}

onmessage = async ({ data }) => {
  try {
    if (!started) {
      ({ later } = data);
      return void (await (started = start(data)));
    }
    const page = await started;
    page.answer(data.panel, data.json, ...data.buffers);
    doChores(page);
    if (later) fetchAhead(later).then(() => { page.prepare(); doChores(page); }).catch(report);
    later = null;
  } catch (error) {
    report(error);
  }
};
