# The calls here would last for an hour or more, so a test that ends has shown that they are prompt.

const SIGINT = 2

"Runs `work`, while another thread waits until it is `under_way`, collects the garbage and then presses Ctrl-C."
function disturbed(work, under_way)
    Base.exit_on_sigint(false)
    other = Threads.@spawn begin
        # The main thread, which serves Julia's timers, is busy.
        while (Libc.systemsleep(0.3); !under_way())
            GC.safepoint()
        end
        GC.gc(false)
        ccall(:kill, Cint, (Cint, Cint), getpid(), SIGINT)
    end
    try
        work()
    catch thrown
        return thrown
    finally
        wait(other)
        Base.exit_on_sigint(!isinteractive())
    end
end

"Calls `work` with a small size to compile it, and then disturbs it at a large one."
disturbed_at(work, small, large) = (work(small); disturbed(() -> work(large), () -> true))

@testset "d_min of many points, which runs in the background" begin
    @test isapprox(PSKH.d_min(PSKH.papsk(1, 8192)), 2 * sinpi(1 / 8192); rtol = 1e-6)
end

Threads.nthreads() > 1 && @testset "neither Ctrl-C nor a collection waits for a long call" begin
    path = joinpath(mktempdir(), "counts")
    link = set!(endless_link(), :simulation_set_checkpoint, path)
    @test disturbed(() -> PSKH.simulate(link, 5), () -> isfile(path)) isa InterruptException
    saved = C.pskh_error_rates()
    check(C.pskh_simulation_resume(link, 5, Ref(saved)))
    @test saved.frames > 0
    set!(set!(link, :simulation_set_checkpoint, C_NULL), :simulation_set_max_frames, 50)
    @test PSKH.simulate(link, 5) == PSKH.simulate(short_link(), 5)

    # A design ends by itself within minutes, so the library must say that it did not.
    @test_throws PSKH.Error PSKH.pm(3, 63)
    begun = Threads.Atomic{Bool}(false)
    design() = PSKH.pm(64, 65536; progress = _ -> (begun[] = true; false))
    @test disturbed(design, () -> begun[]) isa InterruptException
    @test occursin("cancel", unsafe_string(C.pskh_last_error()))

    slow = PSKH.ddfse(PSKH.si(PSKH.catalog(2, 128)); memory = 2)
    noise = randn(ComplexF32, 1, 2 * 10^7)
    @test disturbed_at(burst -> PSKH.detect(slow, burst, [1 1]), noise[:, 1:9], noise) isa InterruptException

    # The output so far is lost, so the stream starts anew. Ctrl-C before the first piece would lose nothing.
    PSKH.process!(slow, noise[:, 1:9]; matrix = [1 1])
    place = slow.place
    @test disturbed(() -> PSKH.process!(slow, noise), () -> slow.place !== place) isa InterruptException
    @test isempty(PSKH.flush!(slow))

    @test disturbed_at(symbols -> PSKH.measure(modulator; symbols), 100, 10^14) isa InterruptException
    capacity(samples) = PSKH.capacity(code, PSKH.awgn(2), 1; samples)
    @test disturbed_at(capacity, 100, 10^12) isa InterruptException

    calls = Threads.Atomic{Int}(0)
    plain = PSKH.custom(8, 8, identity, llrs -> (Threads.atomic_add!(calls, 1); llrs .< 0); name = "plain")
    coded = PSKH.Simulation(PSKH.rrc(code), PSKH.awgn(2); code = plain, frames = 10^14)
    @test disturbed(() -> run(coded, 0), () -> calls[] > 1000) isa InterruptException
end
