module RobustBO.Benchmarks.Program

[<EntryPoint>]
let main (arguments: string[]) : int =
    let figures =
        match arguments with
        | [| "dense"; n |] -> Algebra.dense (int n)
        | [| "process"; training; test; nugget |] -> Algebra.fitAndPredict training test (float nugget)
        | [| "decision" |] -> Decision.seconds ()
        | [| "twin" |] -> Steps.againstTwin ()
        | [| "step"; variant; points; samples; constraints |] -> Steps.atSize variant (int points, int samples, int constraints)
        | _ -> invalidArg (nameof arguments) "Run tools/benchmark.py, which calls this program."

    printfn "%s" (figures |> List.map string |> String.concat " ")
    0
