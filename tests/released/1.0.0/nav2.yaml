amcl:
  ros__parameters:
    alpha1: 0.1
    update_min_d: 0.05
