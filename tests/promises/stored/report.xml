<?xml version="1.0" encoding="UTF-8"?>
<testsuites tests="8" failures="1">
<testsuite name="right.vsa" tests="4" failures="0">
  <testcase classname="right.vsa" name="one number" />
  <testcase classname="right.vsa" name="largest in the middle" />
  <testcase classname="right.vsa" name="all negative" />
  <testcase classname="right.vsa" name="keeps it in largest" />
</testsuite>
<testsuite name="wrong.vsa" tests="4" failures="1">
  <testcase classname="wrong.vsa" name="one number" />
  <testcase classname="wrong.vsa" name="largest in the middle" />
  <testcase classname="wrong.vsa" name="all negative">
    <failure message="output, from line 1">output, from line 1
  expected: "-3\n"
  actual:   "0\n"
isakit debug wrong.vsa --spec spec.toml --case 'all negative'</failure>
  </testcase>
  <testcase classname="wrong.vsa" name="keeps it in largest" />
</testsuite>
</testsuites>
