"""The tab of Predict for data with a calendar: returns ahead, shipments and the back-test."""
