target_sources(motes_objects PRIVATE checksum.c covariance.c memory.c message.c path.c status.c)
