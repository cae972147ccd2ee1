name: Interim report for a monitoring committee
description: >
  What an adaptive enrichment trial's rules say to do at a look, why, and its chances if it goes on.
create_dir: false
