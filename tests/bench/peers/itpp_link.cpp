// 3×3 QPSK over Rayleigh fading with IT++. Of its two full enumerations max-log is the faster one, and its
// signs are the ML decision.
#include "timing.h"

#include <cstdint>
#include <cstdlib>
#include <itpp/itcomm.h>
#include <vector>

namespace
{

constexpr int ANTENNAS = 3, BITS = 6, FRAMES_PER_CALL = 20;

struct Link {
    itpp::ND_UQAM modem{ANTENNAS, 4};
    const int length = static_cast<int>(count_option("length"));
    // Each antenna sends unit energy, so Eb is ANTENNAS² / BITS.
    const double n0 = double{ANTENNAS} * ANTENNAS / BITS / itpp::inv_dB(real_option("ebn0"));
    const itpp::QLLRvec priors = itpp::zeros_i(BITS);
    itpp::QLLRvec llrs;
    double symbols = 0, errors = 0;

    itpp::bvec decide(const itpp::cvec &received)
    {
        modem.demodulate_soft_bits(received, priors, llrs, itpp::Modulator_ND::FULL_ENUM_MAXLOG);
        return llrs < 0;
    }
};

void simulate(void *context)
{
    Link &link = *static_cast<Link *>(context);
    for (int frame = 0; frame < FRAMES_PER_CALL; frame++) {
        const itpp::cmat channel = itpp::randn_c(ANTENNAS, ANTENNAS);
        link.modem.init_soft_demodulator(channel, link.n0);
        for (int k = 0; k < link.length; k++, link.symbols++) {
            const itpp::bvec bits = itpp::randb(BITS);
            const itpp::cvec noise = std::sqrt(link.n0) * itpp::randn_c(ANTENNAS);
            link.errors += link.decide(channel * link.modem.modulate_bits(bits) + noise) != bits;
        }
    }
}

// Untimed: its decisions on libpskh's frames, numbered by the signs of the coordinates.
void decide_stored_frames(Link &link, size_t frames)
{
    using Sample = std::complex<float>;
    const size_t count = frames * link.length;
    auto *matrices =
        static_cast<Sample *>(read_array("matrices", frames * ANTENNAS * ANTENNAS, sizeof(Sample)));
    auto *received = static_cast<Sample *>(read_array("received", count * ANTENNAS, sizeof(Sample)));
    std::vector<uint32_t> decided(count);
    itpp::cmat channel(ANTENNAS, ANTENNAS);
    itpp::cvec observation(ANTENNAS);
    for (size_t k = 0; k < count; k++) {
        if (k % link.length == 0) {
            for (int i = 0; i < ANTENNAS * ANTENNAS; i++)
                channel(i / ANTENNAS, i % ANTENNAS) = matrices[k / link.length * ANTENNAS * ANTENNAS + i];
            link.modem.init_soft_demodulator(channel, link.n0);
        }
        for (int i = 0; i < ANTENNAS; i++)
            observation(i) = received[k * ANTENNAS + i];
        const itpp::cvec point = link.modem.modulate_bits(link.decide(std::sqrt(ANTENNAS) * observation));
        for (int i = 0; i < ANTENNAS; i++)
            decided[k] = 4 * decided[k] + 2 * (point(i).real() < 0) + (point(i).imag() < 0);
    }
    write_array("theirs", decided.data(), count, sizeof(uint32_t));
    std::free(matrices);
    std::free(received);
}

} // namespace

int main(int, char **arguments)
{
    keep_options(arguments);
    Link link;
    time_rounds(simulate, &link, FRAMES_PER_CALL * link.length);
    report("ser", link.errors / link.symbols);
    decide_stored_frames(link, count_option("frames"));
}
