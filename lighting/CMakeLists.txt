toile_library(lighting PUBLIC toile_core)
