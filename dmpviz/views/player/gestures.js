// Pointer input on the canvas: hover, click, drag to pan, wheel or pinch to zoom.

const CLICK_SLOP = 5; // pixels that a click may wander

function listenForGestures(canvas, scene, { hover, click, moved }) {
  const pointers = new Map();
  let travelled = 0;

  canvas.onpointerdown = (event) => {
    if (event.button !== 0) return;
    canvas.setPointerCapture(event.pointerId);
    travelled = pointers.size ? Infinity : 0;
    pointers.set(event.pointerId, [event.offsetX, event.offsetY]);
  };

  canvas.onpointermove = ({ pointerId, offsetX: x, offsetY: y }) => {
    if (!pointers.has(pointerId)) return hover(scene.nodeAt(x, y), x, y);
    const [lastX, lastY] = pointers.get(pointerId);
    pointers.delete(pointerId);
    const [other] = pointers.values();
    pointers.set(pointerId, [x, y]);
    travelled += Math.hypot(x - lastX, y - lastY);
    if (travelled <= CLICK_SLOP) return;
    if (other) {
      const before = Math.hypot(lastX - other[0], lastY - other[1]) || 1;
      scene.zoomAt(...other, Math.hypot(x - other[0], y - other[1]) / before);
    } else {
      scene.pan(x - lastX, y - lastY);
    }
    hover(null);
    moved();
  };

  canvas.onpointerup = (event) => {
    if (pointers.delete(event.pointerId) && travelled <= CLICK_SLOP) {
      click(scene.nodeAt(event.offsetX, event.offsetY), event.shiftKey, event.offsetX, event.offsetY);
    }
  };
  canvas.onpointercancel = (event) => pointers.delete(event.pointerId);
  canvas.onpointerleave = () => hover(null);

  const zoom = (event) => {
    event.preventDefault();
    const pixels = event.deltaMode ? 33 * event.deltaY : event.deltaY;
    scene.zoomAt(event.offsetX, event.offsetY, Math.exp(-pixels / (event.ctrlKey ? 150 : 500)));
    hover(null);
    moved();
  };
  canvas.addEventListener("wheel", zoom, { passive: false });
}
