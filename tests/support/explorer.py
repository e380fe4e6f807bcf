"""Drives the Explorer in Chromium, and watches what it draws."""

import time

# Looks once in each frame that the browser paints.
_WATCH = """root => {
    const seen = (window.seen = { curves: [], axes: new Set(), faint: 0, watching: true });
    const look = (now) => {
        const curve = root.querySelector(".hazard .curve")?.getAttribute("d");
        if (curve !== seen.curves.at(-1)?.[1]) seen.curves.push([now, curve]);
        const axes = [...root.querySelectorAll(".panel .axes")];
        seen.axes.add(axes.map((some) => some.textContent + some.getBoundingClientRect().y).join());
        const holder = root.getRootNode().host.closest('[data-testid="stElementContainer"]');
        if (!curve || !root.isConnected || getComputedStyle(holder).opacity < 1) seen.faint++;
        if (seen.watching) requestAnimationFrame(look);
    };
    requestAnimationFrame(look);
}"""
_SEEN = """() => {
    seen.watching = false;
    const times = seen.curves.slice(1).map(([at]) => at);
    return { times, axes: seen.axes.size, faint: seen.faint };
}"""


def at_rest(page):
    """Wait until Python has answered every action."""
    page.locator('.explorer[aria-busy="false"]').wait_for(timeout=180_000)


def watch(page):
    page.locator(".explorer").evaluate(_WATCH)


def watched(page):
    """The times of redraws in ms, the number of distinct axes, and the blank or faded frames."""
    return page.evaluate(_SEEN)


def drag(page, thumb, fractions, seconds=0.0):
    """Press on a slider and move through some fractions of it. The button stays down."""
    box = thumb.bounding_box()
    places = [
        (box["x"] + 8 + at * (box["width"] - 16), box["y"] + box["height"] / 2) for at in fractions
    ]
    page.mouse.move(*places[0])
    page.mouse.down()
    started, done = time.perf_counter(), 0
    while done < len(places) - 1:
        # Like a hand, the pointer does not wait for a slow page: it skips the places it has passed.
        due = int((time.perf_counter() - started) / seconds * len(places)) if seconds else done + 1
        if due > done:
            done = min(due, len(places) - 1)
            page.mouse.move(*places[done])
        else:
            time.sleep(0.001)
