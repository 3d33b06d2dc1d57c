"""The routes that triangulate the polytope itself. Their time follows its volume, whatever the dimension."""
