// Shows each ordinary widget once its model is there. Voila would ask for the model at once; ipywidgets then
// waits for two seconds, and does not look again if the browser was busy meanwhile, as with plotly's script.

async function until(condition) {
  while (!condition()) await new Promise((resume) => setTimeout(resume, 50));
}

async function widgetManager() {
  await until(() => window.jupyterapp?.widgetManager);
  return jupyterapp.widgetManager;
}

document.querySelectorAll('script[type="application/vnd.voila.cell-output+json"]').forEach(async (script) => {
  const WIDGET = "application/vnd.jupyter.widget-view+json", output = JSON.parse(script.textContent);
  if (!output.data[WIDGET]) return;
  script.type = "application/vnd.cosviz.cell-output+json";
  const manager = await widgetManager();
  await until(() => manager.restoredStatus || manager.has_model(output.data[WIDGET].model_id));
  const view = manager.rendermime.createRenderer(WIDGET);
  view.addClass("jp-OutputArea-output");
  view.constructor.attach(view, script.parentElement);
  script.remove();
  await view.renderModel(output);
});
