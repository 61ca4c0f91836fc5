"""What the engines work on: the buffers that hold a machine, its console, and the world outside it."""
