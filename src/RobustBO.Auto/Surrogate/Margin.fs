/// How much wider than its own standard deviation a model's errors have been, judged by forecasts that it made before the
/// values were known.
module RobustBO.Auto.Margin

open System
open RobustBO
open RobustBO.Numerics

/// Each later forecast leaves an earlier one this share of its weight: the model has changed since.
[<Literal>]
let private Fading = 0.8

/// A forecast for a design this far from the incumbent counts about a third.
[<Literal>]
let private Near = 0.15

/// The weight of a forecast far from the incumbent, or far from any limit.
[<Literal>]
let private Remote = 0.15

/// A z this far beyond the sphere of radius β, besides what its dimensions add, is too rare to matter much.
[<Literal>]
let private Improbable = 1.0

/// The errors of the forecasts in standard deviations, with their calls, the oldest first. Where the model's variance has since
/// grown, an error is divided by the larger deviation, so that one surprise does not widen the margin twice.
let errors (training: TrainingSet) (encoding: Encoding) (gp: Process) : (Call * float)[] =
    let series = training.Series

    let error (position: int) (forecast: Forecast) =
        let latent = Encoding.encode encoding
        let gap, side = gp.Data.Values[position] - latent forecast.Middle, gp.Data.Sides[position]
        let sd = (latent forecast.High - latent forecast.Low) / 2.0

        if side = 0.0 then
            abs gap / max sd (1.0 / gp.Whitener[position, position])
        else
            min 4.0 (max 0.0 (side * gap) / sd)

    series.Calls
    |> Array.indexed
    |> Array.choose (fun (position, i) ->
        training.Calls[i].Forecasts
        |> Array.tryFind (fun forecast -> forecast.Column = series.Column && forecast.Role = series.Role)
        |> Option.map (fun forecast -> training.Calls[i], error position forecast))
    |> Array.filter (snd >> Double.IsFinite)

/// The factor on a standard deviation: the root mean square of the errors near that design, or the link's own if that is more.
let inflation (beta: float) (incumbent: float[] option) (own: float) (errors: (Call * float)[]) : float =
    let weight (call: Call) =
        let isRare = Lanes.inner call.Z call.Z > pown (beta + Improbable) 2 + float call.Z.Length

        match incumbent with
        | _ when call.Purpose = Purpose.Tail || (isRare && call.Purpose < Purpose.Refine) -> Remote
        | Some x when x.Length = call.Design.Length -> max Remote (exp -((Point.distance x call.Design / Near) ** 2.0))
        | _ -> 1.0

    let fade (squares: float, total: float) (call: Call, error: float) =
        // A model that is all but exact here may be thousands of standard deviations out far away.
        let w = weight call
        let error = if w > Remote then error else min error (1.0 / Remote)
        Fading ** w * squares + w * error * error, Fading ** w * total + w

    let squares, total = errors |> Array.fold fade (1.0, 1.0)
    max (sqrt (squares / total)) own
