# The SER of spherical interpolation with 3 antennas and 64 points over Rayleigh fading, which is near 0.0105.
using PSKH

points = PSKH.pm(3, 64; seed = 1)
modulator = PSKH.si(points; rolloff = 0.25, interpolation = 4, samples_per_symbol = 8)
channel = PSKH.rayleigh(3, 3; seed = 1)
detector = PSKH.iterative(modulator; memory = 3, neighbors = 4)
rates = run(PSKH.Simulation(modulator, channel, detector), 10.771)
println("SER ", round(rates.ser; sigdigits = 3))
