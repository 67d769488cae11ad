model Tank
  input Real u;
  parameter Real gain = 2;
  output Real y(start = 0);
equation
  der(y) = (gain*u - y)/10;
end Tank;
