std = "lua54"
max_line_length = 100
-- What a config is given.
read_globals = { "available", "grid", "locate", "sif" }
