module RobustBO.Auto.OutputKinds

/// The first kind that recognises an output models it.
let all: OutputKind list = [ Vector.kind; PassFail.kind; Clipped.kind; Jump.kind; Smooth.kind ]

let fit (data: OutputData) : FittedOutput =
    all |> List.pick (fun kind -> kind.TryFit data)

/// An approximation is only a guide, so no plateau or jump is sought in it.
let fitApproximation (data: OutputData) : FittedOutput =
    let model, parts = [ Vector.kind; Smooth.kind ] |> List.pick (fun kind -> kind.TryFit data)
    { model with Warnings = fun _ _ -> [] }, parts

/// Of a call's forecasts, that of each output's value.
let forecasts (call: Call) : Forecast[] =
    call.Forecasts
    |> Array.groupBy _.Column
    |> Array.choose (fun (_, own) -> all |> List.tryPick (fun kind -> kind.Forecast own))
