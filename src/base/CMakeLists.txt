target_sources(motes_objects PRIVATE checksum.c covariance.c memory.c message.c option.c path.c replacement.c status.c)
