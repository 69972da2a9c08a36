motes_add_test(base SOURCES checksum_test.cpp)
