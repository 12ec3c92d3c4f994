"""Tables, from delimited text, workbooks and printed arrays."""
