// Unseen. It lies in a fragment, so that a preview runs none of the rest of the page.

export default function mount({ parentElement, data, setStateValue }) {
  const drag = (window.dmpvizDrag ??= new Drag());
  drag.ask = (request) => setStateValue("request", request);
  if (data.preview) drag.answer(data.preview);
  else drag.settle(data.page);
  // Streamlit also calls this before new data. Only leaving the page ends the drag.
  return () => setTimeout(() => parentElement.isConnected || drag.clear());
}
