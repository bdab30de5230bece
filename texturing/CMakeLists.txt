toile_library(texturing PUBLIC toile_core)
