function render({ model, el }) {
  const { root, stop } = buildExplorer(model);
  mount(el, root, model);
  return stop;
}

export default forEachStudent(render, forgetExplorer);
