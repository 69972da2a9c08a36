target_sources(motes_objects PRIVATE archive.c archive_facts.c checksum.c covariance.c memory.c message.c option.c path.c replacement.c status.c)
