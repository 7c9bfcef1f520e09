/// An output that is one smooth function. Every output can be taken as this, and the other kinds say how they differ from it.
module RobustBO.Auto.Smooth

let model (encoding: Encoding) : OutputModel =
    { Predict = fun latents -> Array.map (Encoding.decode encoding) latents[0]
      Sloped = fun _ _ values -> values
      Informs = fun _ _ succeeds -> succeeds.Value
      IsContinuous = true
      Warnings =
        fun _ scatters ->
            [ if scatters then
                  "scatters, has kinks, or varies more finely than these calls can follow. That counts against reliability. "
                  + "If it is the largest of several quantities, return each of them. Only an error of measurement "
                  + "should be declared, with noise = \"measurement\"." ] }

/// One latent under another link, with no value left out and nothing to warn of.
let fitWith (link: Link) (model: Encoding -> OutputModel) (data: OutputData) : FittedOutput =
    let training, checks = data.Subset link
    let fit, _ = Screening.fit data.Settings false training (Array.tryExactlyOne data.Previous)
    { model (Series.encoding fit.Warp training.Series) with Warnings = fun _ _ -> [] }, [| training, fit, Some checks |]

let private fit (data: OutputData) : FittedOutput =
    let (training, checks), (fit, _) = data.Subset Link.direct, data.Baseline.Value
    let trusted = Screening.without fit.Suspects training
    let smooth = model (Series.encoding fit.Warp trusted.Series)
    // A constraint that has always been exactly 0 holds, and no margin should say otherwise.
    let inside _ _ =
        Array.map (fun value -> if value = 0.0 then -1.0 else value)

    (if Series.isConstant trusted.Series then { smooth with Sloped = inside } else smooth), [| trusted, fit, Some checks |]

let kind: OutputKind =
    { TryFit = fit >> Some
      Forecast = Array.tryFind (fun forecast -> forecast.Role = Role.Value) }
