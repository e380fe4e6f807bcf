"""What the Explorer page works out: values, sliders, presets and the shape map."""
