// srsRAN Project's LDPC encoder and decoder on stored blocks. Its time leaves out what ours includes: packing
// bits, rounding LLRs and rate matching. So a size must have no fillers.
#include "timing.h"

#include <cstdlib>
#include <srsran/phy/upper/channel_coding/channel_coding_factories.h>
#include <srsran/phy/upper/channel_coding/ldpc/ldpc_encoder_buffer.h>
#include <srsran/srsvec/bit.h>
#include <string>
#include <vector>

namespace
{
using namespace srsran;

struct Work {
    const size_t k = count_option("k"), n = count_option("n"), blocks = count_option("blocks");
    const bool is_first_graph = count_option("graph") == 1;
    const ldpc_base_graph_type graph = is_first_graph ? ldpc_base_graph_type::BG1 : ldpc_base_graph_type::BG2;
    const ldpc::lifting_size_t lifting = static_cast<ldpc::lifting_size_t>(k / (is_first_graph ? 22 : 10));
    const unsigned iterations = count_option("iterations");
    const std::string kernels = text_option("set");

    std::unique_ptr<ldpc_encoder> encoder = create_ldpc_encoder_factory_sw("auto")->create();
    std::unique_ptr<ldpc_decoder> decoder = create_ldpc_decoder_factory_sw(kernels, {})->create();
    std::unique_ptr<crc_calculator> checksum =
        create_crc_calculator_factory_sw("auto")->create(crc_generator_poly::CRC24B);

    std::vector<dynamic_bit_buffer> bits;
    std::vector<uint8_t> words = std::vector<uint8_t>(blocks * n);
    std::vector<log_likelihood_ratio> llrs;
};

void encode(void *context)
{
    Work &work = *static_cast<Work *>(context);
    for (size_t block = 0; block < work.blocks; block++)
        work.encoder->encode(work.bits[block], {work.graph, work.lifting})
            .write_codeblock(span<uint8_t>(work.words).subspan(block * work.n, work.n), 0);
}

// It stops once the block's checksum holds.
void decode(void *context)
{
    Work &work = *static_cast<Work *>(context);
    for (size_t block = 0; block < work.blocks; block++)
        work.decoder->decode(work.bits[block],
                             span<log_likelihood_ratio>(work.llrs).subspan(block * work.n, work.n),
                             work.checksum.get(), {work.graph, work.lifting, 0, 24, work.iterations});
}

} // namespace

int main(int, char **arguments)
{
    keep_options(arguments);
    Work work;
    const size_t count = work.blocks * work.k;
    auto *bits = static_cast<uint8_t *>(read_array("sent", count, 1));
    auto *llrs = static_cast<float *>(read_array("llrs", work.blocks * work.n, sizeof(float)));
    for (size_t block = 0; block < work.blocks; block++)
        srsvec::bit_pack(work.bits.emplace_back(work.k), span<uint8_t>(bits + block * work.k, work.k));
    const auto range = static_cast<float>(real_option("range"));
    for (size_t i = 0; i < work.blocks * work.n; i++)
        work.llrs.push_back(log_likelihood_ratio::quantize(llrs[i], range));

    if (work.iterations == 0) {
        time_rounds(encode, &work, static_cast<double>(count));
        write_array("theirs", work.words.data(), work.words.size(), 1);
    } else {
        time_rounds(decode, &work, static_cast<double>(count));
        for (size_t block = 0; block < work.blocks; block++)
            srsvec::bit_unpack(span<uint8_t>(bits + block * work.k, work.k), work.bits[block]);
        write_array("theirs", bits, count, 1);
    }
    std::free(bits);
    std::free(llrs);
}
