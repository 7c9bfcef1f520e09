/// An output with two values: a classifier, which gives the high one where its latent is above 0.
module RobustBO.Auto.PassFail

open RobustBO.Numerics

let link (low: float, high: float) : Link =
    let middle = low / 2.0 + high / 2.0

    { Reading = fun value -> middle, (if value = high then 1.0 else -1.0)
      Encoding = fun _ _ -> { Warp = Warp.linear; Centre = middle; Spread = high / 2.0 - low / 2.0 }
      Scarce = Array.groupBy snd >> Array.minBy (snd >> Array.length) >> snd >> Array.map fst
      Widening = fun _ -> 1.0
      IsMeasured = false }

/// The probability of the low value.
let below (mean: float, sd: float) : float = Normal.cdf (-mean / sd)

/// A call tells most where either outcome is likely.
let informs: (float * float)[] -> float[] = Array.map (below >> fun p -> 2.5 * p * (1.0 - p))

/// Where a constraint has the other sign across an edge, it is `slope value depth`, with depth = |latent|·|the step in it|.
let sloped (slope: float -> float -> float) : float[] -> float[] -> float[] -> float[] =
    Array.map3 (fun latent other value ->
        let depth = abs latent * abs (value - other)

        if value <= 0.0 = (other <= 0.0) || not (System.Double.IsFinite depth) then
            value
        else
            slope value depth)

let model (low: float, high: float) (encoding: Encoding) : OutputModel =
    let outputs (sign: float) =
        Array.map (fun latent -> if sign * latent > 0.0 then high else low)

    let signed (value: float) (depth: float) = if value <= 0.0 then -depth else depth

    { Smooth.model encoding with
        Predict = fun latents -> outputs 1.0 latents[0]
        Sloped = fun latents given -> sloped signed latents[0] (given (outputs -1.0 latents[0]))
        Informs = fun _ at _ -> informs (at 0)
        IsContinuous = false }

let fit (outcomes: float * float) : OutputData -> FittedOutput =
    Smooth.fitWith (link outcomes) (model outcomes)

let private tryFit (data: OutputData) : FittedOutput option =
    match data.Repeats with
    | [| low, lows; high, highs |] when lows + highs >= 4 -> Some(fit (low, high) data)
    | _ -> None

let kind: OutputKind = { TryFit = tryFit; Forecast = fun _ -> None }
