toile_library(dressing PUBLIC toile_core)
