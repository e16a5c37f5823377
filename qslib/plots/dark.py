"""A finished figure, recoloured for a dark page. The palette's colours stay as they are."""

import numpy as np
from matplotlib.colors import to_rgb
from numpy.typing import NDArray
from scipy.ndimage import binary_dilation

from .palette import HUES

Pixels = NDArray[np.float64]  # by row, column and red, green or blue, from 0 to 1

PAGE = np.array(to_rgb("#121212"))  # the background of the site's dark theme
INK = np.array(to_rgb("#ced6dd"))  # and its text
_EDGE_PIXELS = 3  # how far from its solid core a smoothed line still has colour
_ROUNDING = 2 / 255  # of a blend that was stored with 8 bits a channel


def darkened(light: Pixels) -> Pixels:
    """White becomes the dark page and black becomes its ink."""
    # Any colour is a pure hue, some white and some black. Keep the hue and exchange the others.
    channels = np.moveaxis(light, 2, 0).copy()  # numpy is slow to compare along a short last axis
    white, black = channels.min(axis=0)[..., None], 1 - channels.max(axis=0)[..., None]
    dark = (light - white) + white * PAGE + black * INK

    # That would turn orange into brown, and swap the two blues. So put the palette back, with
    # its smoothed edges now fading into the dark page. Not the grey: the edges of black text pass
    # through every grey.
    for colour in map(np.array, map(to_rgb, HUES)):
        solid = np.abs(channels[0] - colour[0]) < _ROUNDING  # the red rules out most pixels
        solid[solid] = np.abs(light[solid] - colour).max(axis=1) < _ROUNDING
        if not solid.any():
            continue
        near = binary_dilation(solid, iterations=_EDGE_PIXELS)
        pixels = light[near]
        cover = ((1 - pixels) @ (1 - colour) / ((1 - colour) @ (1 - colour)))[:, None]
        blended = np.abs(1 - cover * (1 - colour) - pixels).max(axis=1, keepdims=True) < _ROUNDING
        dark[near] = np.where(blended, cover * colour + (1 - cover) * PAGE, dark[near])
    return dark.clip(0, 1)
