// The arrow keys turn the pictures of a gallery.

document.addEventListener("keydown", (event) => {
  const relation = { ArrowLeft: "prev", ArrowRight: "next" }[event.key];
  const modified = event.altKey || event.ctrlKey || event.metaKey || event.shiftKey;
  if (relation && !modified && !event.target.closest("input, select, textarea")) {
    document.querySelector(`.turns a[rel=${relation}]`)?.click();
  }
});
