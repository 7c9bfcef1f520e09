/// One decision of auto at a size that engineers meet: 100 calls of a simulator with 10 inputs and 5 outputs.
module RobustBO.Benchmarks.Decision

open System
open RobustBO

let private output (k: int) (v: float[]) : float =
    let mixed = v |> Array.mapi (fun i value -> sin (float (1 + i + 3 * k)) * log value) |> Array.sum
    exp (0.4 * mixed) + 0.1 * sin (2.0 * v[k] * v[6 + k % 4]) + 1.0 / v[k + 1]

let private formula (name: string) (limit: float) : Formula =
    Formula([ name ], FormulaFunction(fun values -> values[0] - limit))

/// The mean and the longest CPU seconds of the ten decisions round the hundredth call.
let seconds () : float list =
    let design = [ for i in 1..6 -> DesignVariable($"x{i}", 1.0, 3.0) ]
    let uncertain = [ for i in 1..4 -> UncertainVariable($"u{i}", Distribution.Lognormal(1.0, 0.1)) ]
    let inputs = (design |> List.map _.Name) @ (uncertain |> List.map _.Name)

    let problem =
        Problem
            .Of(
                "decision",
                design,
                uncertain,
                [ ProblemSimulator("model", inputs, [ for k in 0..4 -> $"y{k}" ]) ],
                ProblemFunction(ProblemFunction.ObjectiveName, Formula = formula "y0" 0.0),
                [ for k in 1..4 -> ProblemFunction($"g{k}", Formula = formula $"y{k}" 1.7) ]
            )
            .With(calls = 250)

    let optimizer = Optimizer(problem, Variant.Auto, 1)

    let decide () =
        let before = Environment.CpuUsage.TotalTime
        let requests = optimizer.Ask()
        let spent = (Environment.CpuUsage.TotalTime - before).TotalSeconds

        for request in requests do
            optimizer.Tell(request, Array.init 5 (fun k -> output k (Seq.toArray request.Inputs)))

        spent

    while optimizer.Evaluations.Count < 95 do
        decide () |> ignore

    let times = List.init 10 (ignore >> decide)
    [ List.average times; List.max times ]
