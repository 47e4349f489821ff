// Streamlit adds a history entry whenever the address changes, so Back would undo one slider stop
// at a time, and be caught by each address that a page completes. Only a new page should add one.
history.pushState = function (state, title, url) {
  const samePage = new URL(url, location.href).pathname === location.pathname;
  History.prototype[samePage ? "replaceState" : "pushState"].call(history, state, title, url);
};
