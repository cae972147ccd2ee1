name: Estimation after an adaptive enrichment trial
description: >
  The estimation section of a study report, after the CONSORT extension for adaptive designs.
create_dir: false
