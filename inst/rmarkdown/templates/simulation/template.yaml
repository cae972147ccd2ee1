name: Simulation report for an adaptive enrichment trial
description: >
  A design's power, false claims, sample size, coverage and bias, for a protocol or a regulator.
create_dir: false
