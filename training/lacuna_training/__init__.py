"""Pretrains the in-context model and exports it to ONNX."""
