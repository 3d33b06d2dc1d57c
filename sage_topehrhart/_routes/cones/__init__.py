"""What the routes that sum over the cones at the vertices share: a sample of those cones, and its use."""
