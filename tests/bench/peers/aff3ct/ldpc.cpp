// AFF3CT's layered min-sum decoder in 16 bits, with one block in each lane and libpskh's parity-check matrix.
// It stops when all lanes have a codeword. Its time leaves out rounding the LLRs.
#include "timing.h"

#include <Module/Decoder/LDPC/BP/Horizontal_layered/ONMS/Decoder_LDPC_BP_horizontal_layered_ONMS_inter.hpp>
#include <cmath>
#include <cstdlib>
#include <numeric>
#include <vector>

namespace
{
using Decoder = aff3ct::module::Decoder_LDPC_BP_horizontal_layered_ONMS_inter<int16_t, int16_t>;

struct Work {
    Decoder *decoder;
    size_t k, bits, blocks; // in whole vectors
    mipp::vector<int16_t> llrs, decoded;
};

void decode(void *context)
{
    Work &work = *static_cast<Work *>(context);
    for (size_t block = 0; block < work.blocks; block += mipp::N<int16_t>())
        work.decoder->decode_siho(&work.llrs[block * work.bits], &work.decoded[block * work.k]);
}

} // namespace

// The size must have no fillers and whole layers, so that only the first bits are not sent.
int main(int, char **arguments)
{
    keep_options(arguments);
    const size_t k = count_option("k"), n = count_option("n"), blocks = count_option("blocks");
    const size_t count = count_option("ones"), checks = count_option("checks"), lanes = mipp::N<int16_t>();
    Work work = {nullptr, k, k + checks, (blocks + lanes - 1) / lanes * lanes, {}, {}};
    auto *ones = static_cast<uint32_t *>(read_array("ones", 2 * count, sizeof(uint32_t)));
    auto *llrs = static_cast<float *>(read_array("llrs", blocks * n, sizeof(float)));
    aff3ct::tools::Sparse_matrix matrix(work.bits, checks);
    for (size_t i = 0; i < count; i++)
        matrix.add_connection(ones[2 * i + 1], ones[2 * i]);
    std::vector<unsigned> places(k);
    std::iota(places.begin(), places.end(), 0);
    const double steps = 8;
    const auto offset = static_cast<int16_t>(steps * real_option("offset"));
    Decoder decoder(k, work.bits, count_option("iterations"), matrix, places, 1, offset);
    decoder.set_n_frames(lanes);
    work.decoder = &decoder;
    work.llrs.resize(work.blocks * work.bits);
    work.decoded.resize(work.blocks * k);
    for (size_t i = 0; i < work.blocks * n; i++)
        work.llrs[(i / n + 1) * work.bits - n + i % n] = std::lround(steps * llrs[i % (blocks * n)]);
    time_rounds(decode, &work, static_cast<double>(work.blocks * k));
    std::vector<uint8_t> bits(blocks * k);
    for (size_t i = 0; i < bits.size(); i++)
        bits[i] = work.decoded[i] != 0;
    write_array("theirs", bits.data(), bits.size(), 1);
    std::free(ones);
    std::free(llrs);
}
