"""The paper's method: bounds from the step kernel."""
