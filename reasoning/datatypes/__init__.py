"""The OWL 2 datatype map: values, data ranges and samples of them."""
