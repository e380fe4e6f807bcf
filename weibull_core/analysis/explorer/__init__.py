"""What the Explorer page works out: values, sliders, presets, the shape map and its actions."""
