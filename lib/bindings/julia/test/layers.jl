@testset "layers" begin
    qam = PSKH.qam(1, 64)
    wide = PSKH.product(PSKH.layered(qam, 3), code)
    shaper = PSKH.rrc(wide; samples_per_symbol = 4)
    payload = [reshape(scrambled(3 * 40, 64), 3, :); scrambled(40)']
    @test (PSKH.antennas(wide), PSKH.bits(wide), PSKH.layers(wide), PSKH.layers(shaper)) == (5, 22, 4, 4)
    @test PSKH.layer(wide, 4) == code
    @test sprint(show, sent(wide)) == sprint(show, wide)
    @test occursin("5×2^22 in 4 layers", sprint(show, wide))
    @test occursin("2^22 points", complaint(() -> length(wide)))
    @test occursin("symbols[4, 1] is 16", complaint(() -> PSKH.modulate(shaper, fill(16, 4, 1))))
    @test PSKH.bits_to_symbols(wide, PSKH.symbols_to_bits(wide, payload)) == payload

    observations = PSKH.demodulate(PSKH.Demodulator(shaper), PSKH.modulate(shaper, payload))
    detector = sent(PSKH.ep(shaper; rounds = 3))
    @test description(detector) == "ep rounds=3"
    @test PSKH.detect(detector, observations, I) == payload
    @test (PSKH.llrs(detector, observations, I, 1e-3) .< 0) == PSKH.symbols_to_bits(wide, payload)

    finder = PSKH.Synchronizer(shaper, 40)
    @test PSKH.frame(finder, payload)[:, PSKH.payload(finder)] == payload
    @test size(PSKH.symbols(PSKH.ls(shaper, 12))) == (4, 12)

    link = PSKH.Link(shaper; code = PSKH.nr_ldpc(200, 400), words = 3, interleaver = :ranked)
    bits = scrambled(600, 2)
    @test PSKH.receive(sent(link), PSKH.transmit(link, bits), I, 1e-3).bits == bits
end
