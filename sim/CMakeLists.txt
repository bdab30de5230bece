toile_library(sim PUBLIC toile_core)
