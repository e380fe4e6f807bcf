"""What hazard shapes can this family take? Python finds the curves, and `browser/` draws them."""
