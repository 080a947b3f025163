"""The formats of DATA, one to a file. `recognition.py` tells them apart."""
