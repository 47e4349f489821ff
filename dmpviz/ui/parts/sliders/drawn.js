// Unseen. It comes after the results, and tells the drag that they are on show.

export default function mount({ parentElement, data }) {
  const drag = (window.dmpvizDrag ??= new Drag());
  drag.settle(data);
  // Streamlit also calls this before new data. Only leaving the page ends the drag.
  return () => setTimeout(() => parentElement.isConnected || drag.page !== data || drag.leave());
}
