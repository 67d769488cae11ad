package io.optiloop.models.internal.prediction.stepresponse;

import io.optiloop.models.internal.prediction.Binding;
import io.optiloop.models.internal.prediction.Model;
import io.optiloop.models.internal.prediction.Predictor;
import java.util.Arrays;

/**
 * A controller's model that is linear in its inputs and has no visible states.
 *
 * @param response in the order of the binding
 */
public record StepResponseModel(StepResponse response, Binding binding, double timeConstant)
    implements Model {
  public StepResponseModel(StepResponse response, Binding binding) {
    this(response, binding, timeConstant(response, binding));
  }

  private static double timeConstant(StepResponse response, Binding binding) {
    double[] ranges = new double[binding.manipulated()];
    Arrays.setAll(ranges, i -> binding.upper()[i] - binding.lower()[i]);
    return response.lag(ranges) * binding.sample();
  }

  @Override
  public Predictor predictor() {
    Forecast forecast = new Forecast(response);
    forecast.settle(binding.start());
    return new Superposition(response, forecast, binding.manipulated());
  }

  private record Superposition(StepResponse response, Forecast forecast, int manipulated)
      implements Predictor {
    @Override
    public boolean advance(double[] inputs) {
      forecast.hold(inputs);
      forecast.shift();
      return true;
    }

    @Override
    public boolean settle(double[] inputs) {
      forecast.settle(inputs);
      return true;
    }

    @Override
    public void correct(double[] state, double[] drift) {
      // There are no states to correct.
    }

    @Override
    public void outputs(double[] inputs, double[] outputs) {
      Arrays.setAll(outputs, o -> forecast.at(o, 0));
    }

    @Override
    public boolean predict(
        double[][] plan, int spacing, int[] points, double[][] outputs, double[][] byPlan) {
      for (int p = 0; p < points.length; p++) {
        for (int o = 0; o < response.outputs().length; o++) {
          outputs[p][o] = predict(plan, spacing, points[p], o, byPlan[p]);
        }
      }
      return true;
    }

    private double predict(double[][] plan, int spacing, int point, int output, double[] byPlan) {
      double value = forecast.at(output, point);
      for (int m = 0; m < plan.length; m++) {
        for (int i = 0; i < plan[m].length; i++) {
          double effect = response.at(i, output, point - m * spacing);
          value += effect * (plan[m][i] - (m == 0 ? forecast.held(i) : plan[m - 1][i]));
          if (i < manipulated) {
            double undone =
                m + 1 < plan.length ? response.at(i, output, point - (m + 1) * spacing) : 0;
            byPlan[(output * plan.length + m) * manipulated + i] = effect - undone;
          }
        }
      }
      return value;
    }

    @Override
    public boolean steady(double[] inputs, double[] outputs, double[] gains) {
      Arrays.setAll(outputs, o -> forecast.steady(o, inputs));
      Arrays.setAll(gains, k -> response.gain(k % manipulated, k / manipulated));
      return true;
    }
  }
}
