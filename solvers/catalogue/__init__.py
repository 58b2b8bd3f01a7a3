"""Known mechanisms. An entry is data in a JSON file here, or a call to a family that exists."""
