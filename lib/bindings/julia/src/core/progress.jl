# The keyword `progress`: `false`, `true` for a bar on standard error, or a function of the share done.

const BAR_WIDTH = 30

hear_nothing(_) = false

"Gives `work` the function that hears of the share done, and that gives `true` to cancel."
function listening(@nospecialize(work), @nospecialize(progress), title::String)
    progress === false && return work(hear_nothing)
    progress === true && return with_bar(work, title)
    applicable(progress, 0.0) || refuse("progress", progress, "true, false or a function of the share done")
    return work(progress)
end

function with_bar(@nospecialize(work), title::String)
    shown = Ref("")
    function draw(fraction)
        percent = floor(Int, 100 * clamp(fraction, 0, 1))
        line = "$title $(lpad(percent, 3))% |$(rpad("█"^(percent * BAR_WIDTH ÷ 100), BAR_WIDTH))|"
        line == shown[] || print(stderr, '\r', line)
        shown[] = line
        return false
    end
    try
        return work(draw)
    finally
        print(stderr, '\r', ' '^textwidth(shown[]), '\r')
    end
end

"Reports from a loop in Julia, as the library does from its own."
function report(@nospecialize(hear), fraction::Float64)
    hear(fraction) === true && throw(Error(C.PSKH_ERROR_CANCELLED, "the progress callback cancelled the call"))
    return nothing
end
