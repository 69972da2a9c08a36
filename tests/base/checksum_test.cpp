#include "base/checksum.h"
#include "support/support.h"

namespace {

TEST(Checksum, IsXxh64HoweverTheBytesAreCut) {
    EXPECT_EQ(motes_checksum_of("", 0), 0xEF46DB3751D8E999u);
    const std::string text = "The quick brown fox jumps over the lazy dog";
    EXPECT_EQ(motes_checksum_of(text.data(), text.size()), 0x0B242D361FDA71BCu);
    const std::string longer = text + text + text;
    for (size_t cut = 0; cut <= longer.size(); ++cut) {
        motes_checksum sum = motes_checksum_start();
        motes_checksum_add(&sum, longer.data(), cut);
        motes_checksum_add(&sum, longer.data() + cut, longer.size() - cut);
        ASSERT_EQ(motes_checksum_value(&sum), motes_checksum_of(longer.data(), longer.size()));
    }
}

} // namespace
